// Count what Ipopt allocates in a first solve, a second, and one with another nested in it.
#include <new>

#include "bowl.h"

static long made, freed;

void *operator new(std::size_t size)
{
    made++;
    return malloc(size);
}

void operator delete(void *block) noexcept
{
    freed += block != nullptr;
    free(block);
}

void operator delete(void *block, std::size_t) noexcept
{
    operator delete(block);
}

static void report(const char *setting)
{
    made = freed = 0;
    solve(setting);
    printf("%ld %ld\n", made, made - freed);
}

int main()
{
    report("Print Level = 0");
    report("Print Level = 0");

    // The inner solve's limit must reach neither the outer solve nor a later one.
    for (int round = 0; round < 2; round++) {
        hook = [] {
            hook = nullptr;
            void *handle = define();
            set(handle, "Ipopt max_iter = 1");
            CHECK(solve_with(handle, congrd) == 22);
            release(handle);
        };
        report("Print Level = 0");
    }
    report("Print Level = 0");
}
