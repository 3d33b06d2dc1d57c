"""The methods that turn a job into smaller ones. docs/contributing.md says how to add one."""
