"""Results as text: writing them, delivering them whole, and reading them back."""
