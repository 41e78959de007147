"""Published feeding trials. The reed frogs ship with frexplore; the rest stay with their owners."""

from frexplore.datasets.download import DownloadError
from frexplore.datasets.entries import catalogue
from frexplore.datasets.published import fetch, is_available, load

__all__ = ["DownloadError", "catalogue", "fetch", "is_available", "load"]
