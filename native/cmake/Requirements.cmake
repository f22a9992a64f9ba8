# cmake -P: writes REQUIREMENTS.txt, which tells whoever unpacks these BINARIES what their machine must have.
execute_process(COMMAND "${READELF}" --version-info ${BINARIES} OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL "GLIBC_[0-9.]+" versions "${text}")
list(SORT versions COMPARE NATURAL ORDER DESCENDING)
list(POP_FRONT versions newest)
string(REPLACE "GLIBC_" "glibc " newest "${newest}")
list(JOIN SHARED_SETS ", " SHARED_SETS)
file(WRITE REQUIREMENTS.txt "This build of SimCoupledBO needs Linux with ${newest} or later, and no .NET.
libscbo.so chooses among these instruction sets: ${SHARED_SETS}.
libscbo.a and scbo need a CPU with this one: ${STATIC_SET}.
")
