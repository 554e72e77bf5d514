"""report.html: one page that needs no network connection, and prints well."""
