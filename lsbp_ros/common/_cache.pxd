cdef extern from *:
    """
    /* The empty asm stops GCC from dropping a loop or a function that only prefetches. */
    #define lsbp_prefetch(address) do { __builtin_prefetch(address); __asm__ volatile(""); } while (0)
    """
    # Ask for the cache line at this address, and go on without waiting for it.
    void prefetch "lsbp_prefetch"(const void* address) noexcept nogil
