"""What every report is made of: figures in words, charts, the map, the timeline, tables."""
