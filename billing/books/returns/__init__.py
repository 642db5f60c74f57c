"""Return invoices (適格返還請求書), for what comes off a bill that was sent."""
