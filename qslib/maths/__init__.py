"""The model itself. Uses numpy and scipy only: no printing, files or plotting."""
