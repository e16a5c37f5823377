"""Where qslib meets the world: the command line, files and notebooks."""
