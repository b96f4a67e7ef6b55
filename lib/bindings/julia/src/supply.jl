# Supply power: what amplifiers draw for a signal.

"""
    Supply(kind, arrangement; loss_db = 0)

How the amplifiers of one transmitter draw power, for `supply_db` or as a part of a `Link`.

The `kind` is `:constant`, as for a load modulator, `:class_b` or `:doherty`. Or it is a matrix whose rows have the
output level in dB and the efficiency; its highest level is saturation. `loss_db` is that of the network behind the
amplifier.
"""
function Supply(kind, arrangement; loss_db = 0)
    network = (choice(:arrangement, arrangement), loss_db)
    kind isa AbstractArray || return create(Supply, C.pskh_supply_create, choice(:kind, kind), network...)
    rows = c_rows("kind", kind, 2)
    return create(Supply, C.pskh_supply_create_from_table, rows, columns(rows), network...)
end

"""
    supply_db(meter, supply; amplifier = nothing)
    supply_db(link, meter)

The supply power over the radiated power of a meter's stream, for amplifiers that lose nothing at saturation. Name
the `amplifier` that gave the samples; without one, they saturate at the highest peak. A link has both itself.
"""
supply_db(meter::Meter, supply::Supply; amplifier = nothing) =
    output(Cdouble, C.pskh_meter_supply_db, meter, supply, something(amplifier, C_NULL))
supply_db(link::Link, meter::Meter) = output(Cdouble, C.pskh_link_supply_db, link, meter)

"The Eb/N0 in dB that counts the supply power. Between two links, its difference is the break-even."
supply_ebn0(ebn0_db, supply_db) = output(Cdouble, C.pskh_supply_ebn0, ebn0_db, supply_db)
