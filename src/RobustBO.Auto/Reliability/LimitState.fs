namespace RobustBO.Auto

open MathNet.Numerics.Distributions

/// Quantities of which the largest may exceed 0 with probability α at most.
[<NoComparison>]
type LimitState = { Quantities: Quantity[]; Alpha: float }

module LimitState =
    /// The failures of the outputs that these formulas use.
    let private failures (models: Models) (formulas: Formula[]) : Quantity[] =
        formulas
        |> Array.collect (Problem.outputsOf models.Problem)
        |> Array.choose models.Failures.TryFind
        |> Array.distinct
        |> Array.map Quantity.Failure

    /// The problem's targets, in their order; then each constraint that has none. A failed output fails every constraint that
    /// uses it, and every target if the objective does.
    let all (models: Models) : LimitState[] =
        let problem = models.Problem

        let limit (alpha: float) (constraints: int[]) (others: Formula[]) =
            { Quantities =
                Array.append (Array.map (Array.get problem.Constraints) constraints) others
                |> failures models
                |> Array.append (Array.map Quantity.Constraint constraints)
              Alpha = alpha }

        [| for target in problem.Targets do
               limit target.Alpha target.Constraints [| problem.Objective |]
           for p in Array.init problem.Constraints.Length id |> Array.except (problem.Targets |> Array.collect _.Constraints) do
               limit problem.Alpha [| p |] [||]
           if problem.Targets.Length = 0 then
               limit problem.Alpha [||] [| problem.Objective |] |]
        |> Array.filter (fun limit -> limit.Quantities.Length > 0)

    /// Whether a quantity rests on that simulator.
    let restsOn (models: Models) (simulator: int) (quantity: Quantity) : bool =
        Prediction.latentsOf models quantity |> Array.exists (fun l -> models.Latents[l].Series.Simulator = simulator)

    /// The simulators whose outputs a limit rests on. One that only the objective uses can still fail it by crashing.
    let simulators (models: Models) (limit: LimitState) : int[] =
        Problem.usedSimulators models.Problem
        |> Array.filter (fun simulator ->
            Array.append limit.Quantities [| Quantity.Objective |] |> Array.exists (restsOn models simulator))

    /// A quantile of the rate at which scattered crashes fail a limit. With k in n calls it has the law Beta(k + ½, n − k + ½).
    let crashRate (models: Models) (limit: LimitState) (probability: float) : float =
        simulators models limit
        |> Array.choose models.Scattered.TryFind
        |> Array.sumBy (fun (k, n) -> Beta.InvCDF(float k + 0.5, float (n - k) + 0.5, probability))

    /// What scattered crashes leave of α, and at least a quarter: at the confidence if that can be had, or else at their median.
    let allowance (models: Models) (limit: LimitState) : float =
        [ models.Settings.Confidence; 0.5 ]
        |> List.map (fun probability -> limit.Alpha - crashRate models limit probability)
        |> List.tryFind (fun left -> left >= limit.Alpha / 4.0)
        |> Option.defaultValue (limit.Alpha / 4.0)

    /// The limit states for a search. Idle constraints are dropped. Each that is not random stands alone, and so is smooth.
    let sought (models: Models) : LimitState[] =
        let idle = Array.map Quantity.Constraint models.Plan.Idle

        [| for limit in all models do
               let random, settled = limit.Quantities |> Array.except idle |> Array.partition (Prediction.isRandom models)

               if random.Length > 0 then
                   { Quantities = random; Alpha = allowance models limit }

               for quantity in settled do
                   { limit with Quantities = [| quantity |] } |]
        |> Array.distinct

    let isRandom (models: Models) (limit: LimitState) : bool =
        Array.exists (Prediction.isRandom models) limit.Quantities
