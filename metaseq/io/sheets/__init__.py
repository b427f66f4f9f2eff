"""Spreadsheets as engineers keep them: from a file to cells, to tables, to an instance."""
