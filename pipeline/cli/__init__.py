"""The command line: the only code that parses arguments or prints. Each command has `main(arguments) -> status`."""
