"""Opacity: Method 9 and lidar."""
