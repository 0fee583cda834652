# The addon for the one MPI that FindMPI picks, and the loader. Run it through cmake-js:
#   npm run build:cmake -- --CDMPI_C_COMPILER=/path/to/mpicc
cmake_minimum_required(VERSION 3.15)
project(node-mpi LANGUAGES C CXX)

if(NOT CMAKE_JS_VERSION)
  message(FATAL_ERROR "Run this build through cmake-js: npm run build:cmake")
endif()

if(DEFINED ENV{MPICC} AND NOT MPI_C_COMPILER)
  set(MPI_C_COMPILER "$ENV{MPICC}")
endif()
find_package(MPI 3.1 REQUIRED COMPONENTS C)

include(CheckSymbolExists)
set(CMAKE_REQUIRED_INCLUDES ${MPI_C_INCLUDE_DIRS})
set(mpi_definitions ${MPI_C_COMPILE_DEFINITIONS})
list(TRANSFORM mpi_definitions PREPEND -D OUTPUT_VARIABLE CMAKE_REQUIRED_DEFINITIONS)
check_symbol_exists(MPI_ABI_VERSION mpi.h HAS_STANDARD_ABI)
check_symbol_exists(OPEN_MPI mpi.h HAS_OPENMPI_ABI)
check_symbol_exists(MPICH_NUMVERSION mpi.h HAS_MPICH_ABI)
if(HAS_STANDARD_ABI)
  set(abi standard)
elseif(HAS_OPENMPI_ABI)
  set(abi openmpi)
elseif(HAS_MPICH_ABI)
  set(abi mpich)
else()
  message(FATAL_ERROR "The MPI in ${MPI_C_HEADER_DIR} has no ABI that node-mpi knows.")
endif()

find_program(NODE node REQUIRED)
set(query "${NODE}" "${PROJECT_SOURCE_DIR}/scripts/build-query.js")
execute_process(COMMAND ${query} addon-api OUTPUT_VARIABLE addon_api)
# cmake-js offers only Node-API's headers, and the poller's timer needs libuv's.
execute_process(COMMAND ${query} node-prefix OUTPUT_VARIABLE node_prefix)

file(GLOB_RECURSE loader_sources CONFIGURE_DEPENDS native/loader/*.cc)
file(GLOB_RECURSE addon_sources CONFIGURE_DEPENDS native/*.cc)
list(REMOVE_ITEM addon_sources ${loader_sources})

function(add_addon name)
  add_library(${name} MODULE ${ARGN})
  set_target_properties(${name} PROPERTIES
    PREFIX "" SUFFIX ".node"
    CXX_STANDARD 17 CXX_EXTENSIONS OFF
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_compile_definitions(${name} PRIVATE
    NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_ADDON_API_DISABLE_DEPRECATED)
  target_compile_options(${name} PRIVATE -Wall -Wextra $<$<CONFIG:Release>:-O2>)
  target_include_directories(${name} PRIVATE native)
  target_include_directories(${name} SYSTEM PRIVATE "${node_prefix}/include/node" "${addon_api}")
  target_link_options(${name} PRIVATE -Wl,-z,nodelete)
  target_link_libraries(${name} PRIVATE ${CMAKE_DL_LIBS} rt -pthread)
endfunction()

add_addon(loader ${loader_sources})
add_addon(${abi} ${addon_sources})

# MPI's headers but not its library: the loader opens whichever one the job needs.
target_compile_definitions(${abi} PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX ${mpi_definitions})
target_include_directories(${abi} SYSTEM PRIVATE ${MPI_C_INCLUDE_DIRS})

add_custom_target(install-addons ALL
  COMMAND ${query} install-one "$<TARGET_FILE_DIR:${abi}>" ${abi} "${MPI_C_COMPILER}" ${MPI_C_LIBRARIES}
  VERBATIM)
add_dependencies(install-addons loader ${abi})
