namespace RobustBO.Core

open RobustBO.Numerics

/// A recommendation, with the objective in the user's units.
[<NoComparison>]
type Answer =
    {
        X: float[]
        Objective: float
        Reliability: float
        Feasible: bool
        /// 95% intervals for the objective and for the reliability.
        Intervals: ((float * float) * (float * float)) option
        /// The constraints that take a real part of α, the largest part first.
        Binding: int[]
    }

module Answer =
    /// A constraint that takes less than this share of α does not hold the design back.
    let private bindingShare: float = 0.02

    /// Draws a replicate for the mean objective, which needs far fewer than a tail probability does.
    let private objectiveSamples: int = 512

    let binding (settings: Settings) (failureRates: float[]) : int[] =
        Array.init settings.Constraints id
        |> Array.filter (fun p -> failureRates[p] >= bindingShare * settings.Alpha)
        |> Array.sortByDescending (fun p -> failureRates[p])

    /// The published answer: the incumbent, judged by its expected reliability on the search's own sample.
    let expected (survey: Survey) : Answer =
        let settings, incumbent = survey.Surrogate.Plan.Settings, survey.Incumbent

        { X = incumbent.X
          Objective = incumbent.Z.Mean * survey.Surrogate.Models.ObjectiveUnit
          Reliability = incumbent.Reliability.Value
          Feasible = Reliability.meets settings.Alpha incumbent.Reliability.Value
          Intervals = None
          Binding = binding settings (Reliability.failureRates incumbent.Marginals.Value) }

    /// The mean objective and the half-width of its 95% interval, from the model's error and the sample's.
    let private objective (surrogate: Surrogate) (sample: Matrix) (x: float[]) : float * float =
        let each = sample.Columns / Audit.Replicates

        let meanOf (replicate: int) =
            let points = Matrix.columns (replicate * each) (min each objectiveSamples) sample
            Array.average ((SampledProcess.means surrogate.Models.Objective x points).Row(0).ToArray())

        let means = Array.init Audit.Replicates meanOf
        let model = Normal.quantile 0.975 * (MeanObjective.belief surrogate.Z x).Sd
        Array.average means, System.Double.Hypot(model, Audit.student 0.975 * Moments.standardError means)

    /// An answer that is feasible only if its reliability reaches 1 − α with that confidence.
    let audited (surrogate: Surrogate) (confidence: float) (sample: Matrix) (audit: Audit) (x: float[]) : Answer =
        let settings, unit = surrogate.Plan.Settings, surrogate.Models.ObjectiveUnit
        let mean, half = objective surrogate sample x

        { X = x
          Objective = mean * unit
          Reliability = Audit.reliability audit 0.0
          Feasible = Reliability.meets settings.Alpha (Audit.bound audit confidence)
          Intervals = Some(((mean - half) * unit, (mean + half) * unit), (Audit.bound audit 0.975, Audit.bound audit 0.025))
          Binding = binding settings (Audit.failureRates audit (Normal.quantile confidence + 1.0)) }
