"""The ordering nearest to many."""
