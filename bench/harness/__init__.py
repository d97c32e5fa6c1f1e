"""Runs robsched and its peers on folders of instances, checks their answers and compares them."""
