"""Who may see which retailer, who counts as a second person, and the trail."""
