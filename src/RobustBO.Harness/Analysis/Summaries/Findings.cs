using RobustBO.Harness.Analysis.Statistics;
using RobustBO.Harness.Files.Printing;
using static System.FormattableString;

namespace RobustBO.Harness.Analysis.Summaries;

/// <summary>What a study found, in words: which variant is best, how soon it gets there, and who claimed falsely.</summary>
internal static class Findings
{
    private const double Significance = 0.05;
    private const double HeadlineTarget = 0.01;

    // Equal means of the same ranks in another order can differ in their last bits.
    private const double RankRounding = 1e-9;

    public static IReadOnlyList<string> Of(StudyResults study) =>
        [.. new[] { Caveat(study), ByGradedRegret(study) ?? ByArea(study), Reach(study), Claims(study) }.OfType<string>()];

    private static string? Caveat(StudyResults study)
    {
        var unfinished = study.Problems.SelectMany(problem => problem.Variants).Sum(variant => variant.Unfinished);
        var failed = study.Runs().Count(entry => entry.Run.Failed);
        return Sentences(
        [
            unfinished > 0 ? $"The study is unfinished: it lacks {Counted(unfinished, "run")}." : null,
            failed > 0 ? $"{Counted(failed, "run")} failed, and a failed run ranks last." : null,
        ]);
    }

    private static string? ByGradedRegret(StudyResults study)
    {
        if (GradedRanking.Of(study) is not [var first, ..] places)
            return null;

        var scope = $"Over {Counted(first.Pairs, "run")} on {Counted(study.Graded().Count, "problem")}";
        var regret = $"a median graded regret of {Scorecard.Percent(first.MedianRegret)}";
        if (places is not [_, var second, ..])
            return $"{scope}, {first.Variant} ends with {regret}.";

        if (Tie(places.Select(place => (place.Variant, place.MeanRank))) is { } tie)
            return $"{scope}, {tie}. {first.Variant} ends with {regret}.";

        var against = $"against {Scorecard.Percent(second.MedianRegret)} for {second.Variant}, which comes next";
        return places.Skip(1).FirstOrDefault(place => place.P > Significance) is { } rival
            ? $"{scope}, {first.Variant} ranks first, with {regret}, {against}. "
                + $"These runs cannot tell it from {rival.Variant} (p = {Cell.Round(rival.P, digits: 2)})."
            : $"{scope}, {first.Variant} recommends the best designs, with {regret}, {against} "
                + $"(p = {Cell.Round(second.P, digits: 2)}).";
    }

    private static string ByArea(StudyResults study)
    {
        if (Standings.Overall(study).SingleOrDefault()?.Rows is not [var first, ..] rows)
            return "No two variants have runs on the same problems and seeds, so none is ranked.";
        if (Tie(rows.Select(row => (row[0].Display, row[2].Numbers[0]))) is { } tie)
            return $"By curve area, {tie}, with a mean rank of {first[2].Display}.";

        return $"By curve area, {first[0].Display} ranks first, with a mean rank of {first[2].Display}. "
            + (first[3].Numbers[0] == 0
                ? "It wins no paired test, so that may be chance."
                : $"It wins {first[3].Display} of the paired tests, and loses {first[4].Display}.");
    }

    /// <summary>Null unless several variants share the best mean rank.</summary>
    private static string? Tie(IEnumerable<(string Variant, double MeanRank)> places)
    {
        var best = places.Min(place => place.MeanRank);
        string[] tied = [.. places.Where(place => place.MeanRank - best < RankRounding).Select(place => place.Variant)];
        return tied.Length > 1 ? $"{string.Join(", ", tied[..^1])} and {tied[^1]} tie for first place" : null;
    }

    private static string? Reach(StudyResults study)
    {
        if (GradedRanking.Of(study) is not [var first, ..])
            return null;

        var index = RunGrades.Targets.ToList().IndexOf(HeadlineTarget);
        var calls = study.Graded().SelectMany(problem => problem.Variant(first.Variant).Grades)
            .Select(run => run.CallsToTargets[index] ?? double.PositiveInfinity).ToList();
        var median = Quantile.Median(calls);
        return $"{first.Variant} reaches a truly feasible design within {Scorecard.Percent(HeadlineTarget)} of the optimum in "
            + Invariant($"{calls.Count(double.IsFinite)} of {Counted(calls.Count, "run")}")
            + (double.IsFinite(median) ? $", and half its runs are there after {Cell.Round(Math.Ceiling(median))} calls." : ".");
    }

    private static string? Claims(StudyResults study) => Sentences(
        from problem in study.Problems
        where problem.HasClaims
        from variant in problem.Variants
        from run in variant.Grades
        where run.Claimed
        group run by variant.Name into claims
        let wrong = claims.Count(run => run.IsFalseYes())
        select $"{claims.Key} said feasible in {Counted(claims.Count(), "run")}, and was "
            + (wrong == 0 ? "never wrong." : Invariant($"wrong in {wrong}.")));

    private static string Counted(int count, string noun) => Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");

    private static string? Sentences(IEnumerable<string?> sentences) =>
        string.Join(' ', sentences.OfType<string>()) is { Length: > 0 } text ? text : null;
}
