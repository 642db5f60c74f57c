"""Direct debit and bank transfer, in 全銀 files."""
