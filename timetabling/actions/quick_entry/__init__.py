"""Entering many records in one step. Each goes through `save_record`, and all are saved or none."""
