"""The opponents of the schemes. They share the model with `ptas`, never its search."""
