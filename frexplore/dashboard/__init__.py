"""Serving the lessons: as a Voilà dashboard, or as a folder of notebooks in JupyterLab."""
