"""What the functions of kinkband_post.bands raise."""
from kinkband.errors import InputError, ToolError

__all__ = ["InputError", "ToolError"]
