"""The other end of a gateway: a reference implementation as a system that exchanges only XML."""
