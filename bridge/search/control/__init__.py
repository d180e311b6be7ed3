"""The best supervisor for a cover, found a round at a time over only the commands that are worth trying."""
