"""What only reads the books: figures, exports, `verify` and the audit."""
