"""Tests of whether a fit describes its trials: lack of fit, outlying rows and excess zeros."""
