"""What has happened, as it is stored: bills, the ledger, money and open items."""
