# Finds libpskh when the package is loaded.

const PACKAGE = dirname(dirname(@__DIR__))
include_dependency(joinpath(PACKAGE, "Project.toml"))

const PACKAGE_VERSION =
    VersionNumber(match(r"(?m)^version = \"(.*)\"", read(joinpath(PACKAGE, "Project.toml"), String))[1])
const LEAST_VERSION = Base.thisminor(PACKAGE_VERSION)

const LIBRARY_FILE = Sys.iswindows() ? "libpskh.dll" : Sys.isapple() ? "libpskh.1.dylib" : "libpskh.so.1"

"Where the library may be, in the order of preference. The bare name is for the system's loader."
function library_places()
    prefixes = filter(!isempty, [get(ENV, "CONDA_PREFIX", ""), "/usr/local"])
    builds = [normpath(PACKAGE, "..", "..", "..", "build", name) for name in ("", "release", "checked")]
    files = [joinpath(root, folder, LIBRARY_FILE) for root in [prefixes; builds] for folder in ("lib", "lib64")]
    return [LIBRARY_FILE; files]
end

"Loads the library for good, and gives its file."
function find_library()
    chosen = get(ENV, "PSKH_LIBRARY", "")
    file = isempty(chosen) ? Libdl.find_library(library_places()) : chosen
    refuse(fault) = error("PSKH needs the C library libpskh $LEAST_VERSION or a later $(LEAST_VERSION.major).x, " *
                          "but $fault. Install it as docs/julia.md tells, or name its file in PSKH_LIBRARY.")
    isempty(file) && refuse("found none")
    found = VersionNumber(unsafe_string(ccall(Libdl.dlsym(Libdl.dlopen(file), :pskh_version), Cstring, ())))
    found >= LEAST_VERSION && found.major == LEAST_VERSION.major || refuse("$file has version $found")
    return file
end

precompile(find_library, ())
