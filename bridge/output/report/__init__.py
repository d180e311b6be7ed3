"""Results for people to read: a run told in columns, the terminal summary and the HTML report."""
