"""Commands that stand in for the original tools: the same arguments, files, output and exit codes."""
