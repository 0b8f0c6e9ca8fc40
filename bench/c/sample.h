// How these programs talk to main.js: each line on stdin asks for a sample, and a line on stdout gives it.
#pragma once

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define REQUIRE(condition) ((condition) ? (void)0 : errx(1, "this does not hold: %s", #condition))

static char request[256];

static inline double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

// A sample is the mean of `count` steps, in milliseconds. `begin` and `end` are part of it, and may be null.
static inline int serve_samples(int count, void (*begin)(void), void (*step)(void), void (*end)(void)) {
  while (fgets(request, sizeof request, stdin)) {
    request[strcspn(request, "\n")] = 0;
    double start = now();
    if (begin) begin();
    for (int i = 0; i < count; i++) step();
    if (end) end();
    printf("%.6f\n", (now() - start) / count);
    fflush(stdout);
  }
  return 0;
}
