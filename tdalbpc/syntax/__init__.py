"""The .tda language: from text to statements to a checked Line, and back."""
