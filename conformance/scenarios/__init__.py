"""What is tested. Each role has a folder, whose `probes` lists its witnesses and searches."""
