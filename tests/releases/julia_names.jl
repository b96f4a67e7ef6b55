# Without an argument, prints claims about the package PSKH: one Julia expression on each line, all of them true.
# Given a file of such claims, prints those that no longer hold.
import LinearAlgebra # the claims name its UniformScaling
using PSKH

const code = PSKH.catalog(2, 16; revision = 1)

"The settings of a link, without the library's version and its kernels."
function settings(parts...)
    link = PSKH.simulation(parts...)
    return split(GC.@preserve(link, unsafe_string(PSKH.C.pskh_simulation_description(link))), '\n')[3:12]
end

# Julia does not tell the default of an argument, so these show what each one means.
const DEFAULTS = [
    ["settings(PSKH.$kind(code), PSKH.awgn(2))" for kind in (:rrc, :sinc2, :t2, :si)]
    ["settings(PSKH.si(code), PSKH.rayleigh(2), PSKH.$kind(PSKH.si(code)))" for kind in (:ddfse, :iterative)]
    "PSKH.fingerprint(PSKH.pm(2, 8)) == PSKH.fingerprint(PSKH.pm(2, 8; seed = 1))"
    "PSKH.fingerprint(PSKH.catalog(2, 16)) == PSKH.fingerprint(PSKH.catalog(2, 16; revision = 0))"
]

"The package's own list. Release 1.0 has none: there, the names in its manual, `version` and the handles."
function public_names()
    isdefined(PSKH, :PUBLIC) && return sort(setdiff(PSKH.PUBLIC, [:C]))
    manual = read(joinpath(pkgdir(PSKH), "..", "..", "..", "docs", "julia.md"), String)
    named(name) = occursin(Regex("(`|PSKH\\.)$name\\b"), manual) || name === :version
    is_handle(value) = value isa Type && value <: PSKH.Handle
    wanted(name) = Base.isidentifier(name) && (named(name) || is_handle(getfield(PSKH, name)))
    return filter(wanted, setdiff(names(PSKH; all = true), [:C, :PSKH, :eval, :include]))
end

c_names() = filter(name -> startswith(lowercase(string(name)), "pskh_"), names(PSKH.C; all = true))

claims(name, value::Number) = ["$name === $(typeof(value))($value)"]

function claims(name, value::Function)
    lines = String[]
    for method in methods(value)
        types = "Tuple{$(join(fieldtypes(method.sig)[2:end], ", "))}"
        push!(lines, "hasmethod($name, $types)")
        # A method that only fills in a default hands on all keywords, as "...".
        keywords = filter(Base.isidentifier, Base.kwarg_decl(method))
        append!(lines, ["hasmethod($name, $types, (:$keyword,))" for keyword in keywords])
    end
    return sort(lines)
end

function claims(name, value::Type)
    value <: PSKH.Handle && return ["$name <: PSKH.Handle && hasfield($name, :pointer)"]
    isstructtype(value) || return ["$name isa Type"]
    return ["fieldname($name, $place) === :$field && fieldtype($name, $place) === $(fieldtype(value, place))"
            for (place, field) in enumerate(fieldnames(value))]
end

function holds(claim)
    try
        return include_string(Main, claim) === true
    catch
        return false
    end
end

if isempty(ARGS)
    for (scope, listed) in (PSKH => public_names(), PSKH.C => c_names()), name in listed
        foreach(println, claims("$scope.$name", getfield(scope, name)))
    end
    for expression in DEFAULTS
        value = include_string(Main, expression)
        println(value === true ? expression : "$expression == $(repr(String.(value)))")
    end
else
    foreach(println, filter(!holds, readlines(ARGS[1])))
end
