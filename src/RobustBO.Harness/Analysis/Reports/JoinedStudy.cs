using RobustBO.Harness.Analysis.Baselines;
using RobustBO.Harness.Analysis.Summaries;
using RobustBO.Harness.Files.Printing;
using RobustBO.Harness.Studies.Traces;
using static System.FormattableString;

namespace RobustBO.Harness.Analysis.Reports;

/// <summary>Studies made elsewhere, under one name.</summary>
/// <param name="Label">What tables call it. It follows an @ in the name of a variant that the study already has.</param>
/// <param name="Parts">Each with the name that tables give it as its place.</param>
internal sealed record RunSource(string Label, IReadOnlyList<Baseline> Parts);

/// <summary>One variant's runs of one problem, which come from elsewhere.</summary>
/// <param name="Difference">Why they were left out; null if they joined.</param>
internal sealed record GuestRuns(string Source, Baseline Part, string Problem, VariantRecord Variant, string? Difference)
{
    /// <summary>The release, commit and compiled code that made them.</summary>
    public string Build
    {
        get
        {
            var made = Part.Manifest.Provenance;
            var commit = made.Commit is null or "dev" ? "" : $", commit {made.Commit}";
            return $"version {made.Version}{commit}, build {Variant.Build ?? made.Algorithm}";
        }
    }
}

/// <summary>A study with others' runs among its own. Runs of two sources never stand under one name.</summary>
internal sealed record JoinedStudy(Baseline Study, IReadOnlyList<GuestRuns> Guests)
{
    public IEnumerable<GuestRuns> Joined => Guests.Where(guest => guest.Difference is null);

    /// <summary>A sentence for each study and problem whose runs were left out.</summary>
    public IEnumerable<string> LeftOut() =>
        from guest in Guests
        where guest.Difference is not null
        group guest.Variant.Name by $" of {guest.Part.Place} on {guest.Problem}: {guest.Difference}" into alike
        select $"Left out {string.Join(", ", alike)}{alike.Key}.";

    /// <summary>A paper's tables, which say whose runs they hold.</summary>
    public IEnumerable<Table> Comparisons()
    {
        string[] credits =
        [
            .. from guest in Joined
               group guest by guest.Source into source
               let builds = source.GroupBy(guest => guest.Build, guest => guest.Variant.Name)
               select $"From {source.Key}, and not run again: "
                   + string.Join("; ", builds.Select(build => $"{string.Join(", ", build.Distinct())} ({build.Key})")) + ".",
        ];

        // The names of a sweep's members would make the table several pages wide, so its keys stand once, in a note.
        var sweeps = Study.Manifest.Problems.SelectMany(problem => problem.Variants).Where(variant => variant.Sweep is not null)
            .DistinctBy(variant => variant.Name).ToDictionary(variant => variant.Name, variant => variant.Sweep!);
        var keys = sweeps.Values.Select(point => $"The brackets of {point.Of} hold {string.Join(", ", point.Values.Keys)}.");
        Column Short(Column column) => column.Kind != ColumnKind.Text && sweeps.TryGetValue(column.Heading, out var point)
            ? column with { Heading = $"{point.Of}[{string.Join(", ", point.Values.Values)}]" }
            : column;
        return MethodTables.Of(Study.Results).Select(table => table with
        {
            Columns = [.. table.Columns.Select(Short)],
            Notes = [.. table.Notes, .. keys.Distinct(), .. credits],
        });
    }

    /// <summary>With the source's runs of the study's problems, where they are comparable.</summary>
    /// <exception cref="InputException">It has no comparable run.</exception>
    public JoinedStudy Beside(RunSource source)
    {
        var taken = Study.Manifest.Problems.SelectMany(problem => problem.Variants).Select(variant => variant.Name)
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        var offers = (
            from problem in Study.Manifest.Problems
            from part in source.Parts
            from theirs in part.Manifest.Problems
            where theirs.Name == problem.Name
            let areGraded = Study.Results.Problem(problem.Name).HasGrades && part.Results.Problem(problem.Name).HasGrades
            from variant in theirs.Variants
            select new GuestRuns(source.Label, part, problem.Name, variant, Difference(problem, theirs, areGraded))).ToList();
        if (!offers.Exists(offer => offer.Difference is null))
            throw Incomparable(source, offers);

        var runs = Study.Results.Runs().ToDictionary();
        var guests = offers.FindAll(offer => offer.Difference is not null);
        var alike = offers.Where(offer => offer.Difference is null).DistinctBy(offer => (offer.Problem, offer.Variant.Name));
        foreach (var offered in alike.GroupBy(offer => offer.Variant.Name))
        {
            // The study itself, or a part of it, adds nothing.
            if (offered.All(offer => RunsOf(offer).All(run =>
                runs.GetValueOrDefault(new(offer.Problem, offered.Key, run.Seed))?.Digest == run.Digest)))
                continue;

            var suffix = "";
            while (!taken.Add(offered.Key + suffix))
                suffix += $"@{source.Label}";
            foreach (var offer in offered)
            {
                foreach (var run in RunsOf(offer))
                    runs.Add(new(offer.Problem, offered.Key + suffix, run.Seed), run);
                guests.Add(offer with { Variant = Renamed(offer.Variant, suffix) });
            }
        }

        return new(With(guests.FindAll(guest => guest.Difference is null), runs), [.. Guests, .. guests]);
    }

    /// <summary>Only these problems; none means all.</summary>
    public JoinedStudy WithProblems(IReadOnlyList<string> names)
    {
        Check("problem", names, Study.Manifest.Problems.Select(problem => problem.Name));
        return names is [] ? this : this with { Study = Study.Where(run => IsAmong(run.Problem, names)) };
    }

    /// <summary>Only these variants; none means all. A name also stands for a sweep, and for namesakes from elsewhere.</summary>
    public JoinedStudy WithVariants(IReadOnlyList<string> names)
    {
        if (names is [])
            return this;

        string[] NamesOf(VariantRecord variant)
        {
            string[] own = [variant.Name, variant.Sweep?.Of ?? variant.Name];
            var source = Joined.FirstOrDefault(guest => guest.Variant.Name == variant.Name)?.Source;
            return [.. own, .. own.Select(name => source is null ? name : name.Replace($"@{source}", ""))];
        }

        bool IsChosen(VariantRecord variant) => NamesOf(variant).Any(name => IsAmong(name, names));
        var variants = Study.Manifest.Problems.SelectMany(problem => problem.Variants).ToList();
        Check("variant", names, variants.Concat(Guests.Select(guest => guest.Variant)).SelectMany(NamesOf));
        var chosen = variants.Where(IsChosen).Select(variant => variant.Name).ToHashSet();
        var part = new JoinedStudy(
            Study.Where(run => chosen.Contains(run.Variant)), [.. Guests.Where(guest => IsChosen(guest.Variant))]);
        return chosen.Count > 0
            ? part
            : throw new InputException("--variant", "none of its runs can stand beside the study", part.LeftOut().First());
    }

    private static bool IsAmong(string name, IReadOnlyList<string> names) =>
        names.Contains(name, StringComparer.OrdinalIgnoreCase);

    private static void Check(string kind, IReadOnlyList<string> names, IEnumerable<string> known)
    {
        if (names.FirstOrDefault(name => !IsAmong(name, [.. known])) is { } unknown)
            throw InputException.Unknown($"--{kind}", kind, unknown, known);
    }

    private static IReadOnlyList<RunMetrics> RunsOf(GuestRuns offer) =>
        offer.Part.Results.Problem(offer.Problem).Variant(offer.Variant.Name).Runs;

    private static VariantRecord Renamed(VariantRecord variant, string suffix) => variant with
    {
        Name = variant.Name + suffix,
        Sweep = variant.Sweep is { } point ? point with { Of = point.Of + suffix } : null,
    };

    // With no known optimum, regrets are measured from the best of all the runs, so a problem that gains runs is scaled anew.
    private Baseline With(List<GuestRuns> guests, Dictionary<RunKey, RunMetrics> runs)
    {
        var added = guests.ToLookup(guest => guest.Problem, guest => guest.Variant);
        var problems = Study.Manifest.Problems.Select(
            problem => problem with { Variants = [.. problem.Variants, .. added[problem.Name]] });
        var manifest = Study.Manifest with { Problems = [.. problems] };
        var results = TraceMetrics.Collect(manifest, runs.GetValueOrDefault);
        return Study with
        {
            Manifest = manifest,
            Results = results.WithScales(name => (added.Contains(name) ? results : Study.Results).Problem(name).Scale),
        };
    }

    private InputException Incomparable(RunSource source, List<GuestRuns> offers)
    {
        if (offers is [])
        {
            var names = string.Join(", ", Study.Manifest.Problems.Select(problem => Names.Quote(problem.Name)));
            return new("--beside", $"{Names.Quote(source.Label)} has no runs of {names}", "Run the study on its problems.");
        }

        var reasons = offers.Select(offer => $"on {offer.Problem}, in {offer.Part.Place}, {offer.Difference}").Distinct();
        return new(
            "--beside",
            $"no run of {Names.Quote(source.Label)} is comparable: {string.Join("; ", reasons)}",
            "Run the study with the same problem, budget and scoring.");
    }

    /// <summary>What differs in the problem, its budget or its scoring; null if nothing does.</summary>
    /// <param name="areGraded">Whether both have graded regrets, which alone depend on the optimum's price.</param>
    private static string? Difference(ProblemRecord ours, ProblemRecord theirs, bool areGraded)
    {
        string? Compare(Func<ProblemRecord, string> describe) =>
            describe(theirs) == describe(ours) ? null : $"those runs had {describe(theirs)}, and these have {describe(ours)}";

        // A solved optimum's last digits differ between processors.
        string Optimum(ProblemRecord problem) => problem.Optimum is { } optimum
            ? $"the optimum {Numbers.Rounded(optimum.Objective, digits: 9)}"
                + (areGraded && optimum.Price is { } price ? $" at the price {Numbers.Rounded(price)}" : "")
            : "no optimum";

        static string Cap(ProblemRecord problem) =>
            problem.Calls is { } calls ? Invariant($"calls = {calls}") : Invariant($"budget = {problem.Budget}");

        // The fingerprint covers the first four too, but cannot say which.
        return Compare(Cap)
            ?? Compare(problem => string.Join(" and ", problem.Rules?.Lines() ?? ["no tolerance or cost"]))
            ?? Compare(problem => Invariant($"initial = {problem.Initial}"))
            ?? Compare(problem => $"alpha = {Numbers.Rounded(problem.Alpha, digits: 10)}")
            ?? (ours.Fingerprint == theirs.Fingerprint ? null : "the problem or a file that it names is defined differently")
            ?? Compare(problem => Invariant($"scoring_samples = {problem.ScoringSamples}"))
            ?? Compare(Optimum);
    }
}
