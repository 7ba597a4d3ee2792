"""Window problem in, plan out."""
