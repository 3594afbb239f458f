"""The language server: a view of `tdalbpc.syntax.document` for editors."""
