"""A problem, its options, and every rule about them. Knows nothing of pointers, IFAIL or Ipopt."""
