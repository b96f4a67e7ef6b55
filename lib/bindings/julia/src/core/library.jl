# Finds libpskh when the package is loaded.

const PACKAGE = dirname(dirname(@__DIR__))
include_dependency(joinpath(PACKAGE, "Project.toml"))

const PACKAGE_VERSION =
    VersionNumber(match(r"(?m)^version = \"(.*)\"", read(joinpath(PACKAGE, "Project.toml"), String))[1])
const LEAST_VERSION = Base.thisminor(PACKAGE_VERSION)

const LIBRARY_FILE = Sys.iswindows() ? "libpskh.dll" : Sys.isapple() ? "libpskh.1.dylib" : "libpskh.so.1"

# It imports neither the package nor anything from the working folder.
const PYTHON_QUERY = "import sys; sys.path = list(filter(None, sys.path)); import importlib.util; " *
                     "print(*importlib.util.find_spec('pskh').submodule_search_locations, sep=chr(10))"

"The lines that a command prints, or none if it is missing or fails."
function printed_by(command::Cmd)
    try
        return readlines(pipeline(command; stdin = devnull, stderr = devnull))
    catch thrown
        thrown isa InterruptException && rethrow()
        return String[]
    end
end

files_in(folders, name = LIBRARY_FILE) = filter(isfile, String[joinpath(folder, name) for folder in folders])

under_prefix(prefix) =
    files_in([joinpath(prefix, folder) for folder in ("lib", "lib64", "bin", joinpath("Library", "bin"))])

from_loader() = [LIBRARY_FILE]
from_pkg_config() = files_in(printed_by(`pkg-config --variable=libdir pskh`))
from_conda() = isempty(get(ENV, "CONDA_PREFIX", "")) ? String[] : under_prefix(ENV["CONDA_PREFIX"])
from_usr_local() = under_prefix("/usr/local")
from_python() = files_in(printed_by(`python3 -c $PYTHON_QUERY`), "libpskh.so")

function from_checkout()
    build = normpath(PACKAGE, "..", "..", "..", "build")
    return files_in([joinpath(build, configuration, "lib") for configuration in ("", "release", "checked")])
end

"Loads a library for good if the package can use it, and else tells why it cannot."
function fault_of(file::String)
    library = try
        Libdl.dlopen(file)
    catch thrown
        thrown isa ErrorException || rethrow()
        return "cannot be loaded: " * last(split(thrown.msg, '\n'))
    end
    entry = Libdl.dlsym(library, :pskh_version; throw_error = false)
    found = entry === nothing ? nothing : VersionNumber(unsafe_string(ccall(entry, Cstring, ())))
    found !== nothing && found >= LEAST_VERSION && found.major == LEAST_VERSION.major && return nothing
    Libdl.dlclose(library)
    return found === nothing ? "is not libpskh" : "has version $found"
end

"Gives the first library that will do. A place is searched only if those before it have none."
function find_library()
    chosen = get(ENV, "PSKH_LIBRARY", "")
    places = (from_loader, from_pkg_config, from_conda, from_usr_local, from_python, from_checkout)
    faults = ""
    for place in (isempty(chosen) ? places : (() -> [chosen],)), file in place()::Vector{String}
        fault = fault_of(file)
        fault === nothing && return file
        faults *= "  $file $fault\n"
    end
    searched = isempty(chosen) ?
        "None was found by the system's loader or by pkg-config, nor in CONDA_PREFIX, /usr/local,\n" *
        "the Python package pskh or the checkout's build folder." : "PSKH_LIBRARY names none."
    error("""
          PSKH needs the C library libpskh, in version $LEAST_VERSION or a later $(LEAST_VERSION.major).x.
          $searched
          $(faults)To get one, install the Python package pskh, or build it in a checkout of libpskh with
            cmake -B build && cmake --build build
          docs/getting-started.md has the details. PSKH_LIBRARY may name the library's file.""")
end

precompile(find_library, ())
foreach(place -> precompile(place, ()), (from_loader, from_pkg_config, from_python, from_checkout))
