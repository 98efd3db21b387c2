"""Pictures, map pages and GeoJSON from plain data. Every function returns data and writes no file.

The public modules are `figures`, `map_page` and `geojson`. Only `figures` imports matplotlib.
"""
