"""What each request asks for. The pages, the admin and the API all read it through these."""
