"""The command shell. Commands register through the entry points `arena.commands`."""
