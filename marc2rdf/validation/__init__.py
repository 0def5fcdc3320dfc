"""From shapes to findings, and their reports. The shapes do all the judging."""
