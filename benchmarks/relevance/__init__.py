"""Measures ranking: nDCG@10 of the product's own search on judged collections."""
