"""What looks at the books and never changes them: figures, exports, `verify` and the audit."""
