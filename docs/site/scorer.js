// Ranks the results of a search. The glossary comes first, and the parameters of C functions come last.
var Scorer = {
    score: ([page, , , description, score]) => {
        if (page === "glossary") return score + 12;
        return description?.startsWith("C function parameter") ? -100 : score;
    },
    // Sphinx needs the other weights too. These are its defaults.
    objNameMatch: 11,
    objPartialMatch: 6,
    objPrio: { 0: 15, 1: 5, 2: -5 },
    objPrioDefault: 0,
    title: 15,
    partialTitle: 7,
    term: 5,
    partialTerm: 2,
};
