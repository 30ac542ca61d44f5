/* Rust programs get their randomness from ProcessPrng, which Windows 10 has and Debian 12's Wine
 * lacks. This supplies it to the tests' Wine, from the system's older generator. */

#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T len) {
    return len <= MAXDWORD && RtlGenRandom(bytes, (ULONG)len);
}
