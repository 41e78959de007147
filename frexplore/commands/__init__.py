"""The subcommands of `frexplore`. Each module's `add` puts its own on the parser."""
