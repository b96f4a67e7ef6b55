# Notes each C function that the package's own functions call while the tests run. They all call through
# `PSKH.ask`, and a test that calls `PSKH.C` itself does not.

const C_FUNCTIONS = [name for name in names(PSKH.C; all = true)
                     if startswith(string(name), "pskh_") && getfield(PSKH.C, name) isa Function]

# Finalizers and several threads write here, so every entry exists beforehand.
const reached = Dict(name => Ref(false) for name in C_FUNCTIONS)

function PSKH.ask(@nospecialize(c_call::Function), @nospecialize(arguments...))
    reached[nameof(c_call)][] = true
    return invoke(PSKH.ask, Tuple{Any, Vararg{Any}}, c_call, arguments...)
end

# These four cannot be cancelled, so the package calls pskh_constellation_create_designed instead.
const SHORTHANDS = [Symbol(:pskh_constellation_create_, method) for method in (:eqpa, :kmc, :packing, :pm)]
# Julia names a file to C, and needs no twins that take its bytes.
const TWINS = [Symbol(:pskh_, kind, :_parse) for kind in (:coordinates, :labels, :taps, :table)]
# These fill in a link, which the package makes by itself.
const LINK_FILLERS = [Symbol.(:pskh_, [:simulation, :sender, :receiver], :_create);
                      Symbol.(:pskh_simulation_set_,
                              [:frame_length, :code, :peak_reducer, :amplifier, :estimator, :synchronizer])]

function test_coverage()
    @testset "the package reaches every C function" begin
        @test length(C_FUNCTIONS) > 250
        @test [name for name in C_FUNCTIONS if !reached[name][]] == sort([SHORTHANDS; TWINS; LINK_FILLERS])
    end

    @testset "every public name has a docstring" begin
        documented = [binding.var for binding in keys(Docs.meta(PSKH))]
        haskey(Docs.meta(PSKH.C), Docs.Binding(PSKH, :C)) && push!(documented, :C)
        @test setdiff([PSKH.PUBLIC; :run; :reduce; :merge; :parse; :map], documented) == []
        @test all(name -> isdefined(PSKH, name), PSKH.PUBLIC)
        VERSION >= v"1.11" && @test issetequal(names(PSKH), [:PSKH; PSKH.PUBLIC])
    end
end
