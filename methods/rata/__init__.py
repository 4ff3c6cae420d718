"""The relative accuracy test audit: a plant's CEMS against the reference method, by Part 60 Appendix B or Part 75."""
