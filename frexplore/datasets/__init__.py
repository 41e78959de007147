"""Published feeding trials. The reed frogs ship with frexplore; the rest stay with their owners."""

from frexplore.datasets.download import DownloadError
from frexplore.datasets.published import catalogue, fetch, is_available, load

__all__ = ["DownloadError", "catalogue", "fetch", "is_available", "load"]
