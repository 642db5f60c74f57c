"""Fields and forms that the pages, the admin and the API share."""
