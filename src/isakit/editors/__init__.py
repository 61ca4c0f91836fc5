"""isakit in the user's own editor: the language server, and the set-ups for VS Code and Neovim."""
