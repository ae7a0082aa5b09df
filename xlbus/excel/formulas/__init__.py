"""The worksheet functions: what each takes and gives, and an example that uses them all."""
