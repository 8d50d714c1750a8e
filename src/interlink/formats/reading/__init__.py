"""Files as people and spreadsheets save them. Nothing here knows what a case's tables mean."""
