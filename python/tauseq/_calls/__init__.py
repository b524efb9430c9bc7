"""Calling the extension: labelling, running a batch, and telling the user what went wrong or looks wrong."""
