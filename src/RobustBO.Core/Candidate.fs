namespace RobustBO.Core

open System.Collections.Generic
open RobustBO.Numerics

/// What the constraints' models say of a design. Each figure is computed only when a search needs it.
[<NoEquality; NoComparison>]
type Feasibility =
    {
        /// The worst constraint's mean at the first sample that may not fail.
        Violation: Lazy<float>
        /// From ever more of the worst samples; the last is from all.
        Bounds: Lazy<Reliability.Bounds>[]
        Marginals: Lazy<Marginals>
        Reliability: Lazy<float>
        /// P(C ≤ 0).
        Chance: Lazy<float>
    }

/// A design and what the models say of it. Most are dismissed by their objective alone.
[<NoEquality; NoComparison>]
type Candidate =
    { X: float[]
      Z: Belief
      Feasibility: Lazy<Feasibility> }

    member this.Violation: Lazy<float> = this.Feasibility.Value.Violation
    member this.Bounds: Lazy<Reliability.Bounds>[] = this.Feasibility.Value.Bounds
    member this.Marginals: Lazy<Marginals> = this.Feasibility.Value.Marginals
    member this.Reliability: Lazy<float> = this.Feasibility.Value.Reliability
    member this.Chance: Lazy<float> = this.Feasibility.Value.Chance

module Candidate =
    let private feasibility (landscape: Landscape) (x: float[]) : Feasibility =
        let alpha, samples = landscape.Plan.Settings.Alpha, landscape.Field.Points.Columns
        let allowed = Reliability.allowedFailures alpha samples
        let marginals = lazy (Field.at landscape.Field x |> Section.marginals)

        // Most candidates fall at the first bound. Keeping their sections would cost more than computing a few again.
        let fromWorst (count: int) =
            lazy
                (Field.glance landscape.Field x (fun section ->
                    Section.violations section
                    |> Ranking.largest ((count + 7) / 8 * 8)
                    |> Section.likelyMargins section
                    |> Reliability.bounds alpha samples))

        { Violation =
            lazy
                (let violations = Field.glance landscape.Field x Section.violations
                 violations[Array.last (Ranking.largest (allowed + 1) violations)])
          Bounds =
            [| fromWorst (allowed + 1)
               fromWorst (3 * allowed + 3)
               lazy (Reliability.bounds alpha samples marginals.Value.Least) |]
          Marginals = marginals
          Reliability = lazy (Reliability.expected marginals.Value)
          Chance = lazy (Trajectories.chanceFeasible alpha landscape.Plan.Noise.Value marginals.Value) }

    let all (landscape: Landscape) (designs: float[][]) : Candidate[] =
        MeanObjective.beliefs landscape.Field.Threads landscape.Z designs
        |> Array.map2 (fun x z -> { X = x; Z = z; Feasibility = lazy (feasibility landscape x) }) designs

    let one (landscape: Landscape) (x: float[]) : Candidate = (all landscape [| x |])[0]

    /// Whether the expected reliability reaches 1 − α.
    let isFeasible (alpha: float) (candidate: Candidate) : bool =
        candidate.Bounds |> Array.forall (fun bounds -> Reliability.meets alpha bounds.Value.Reliability)
        && Reliability.meets alpha candidate.Reliability.Value

    /// Branch and bound: the candidate of highest value above −∞. Each stage but the last bounds that value from above,
    /// and only the candidate with the highest bound so far goes on to its next stage.
    let best (stages: (Candidate -> float)[]) (candidates: Candidate[]) : (Candidate * float) option =
        let queue = PriorityQueue<struct (int * int), struct (float * int)>()

        let advance (index: int) (stage: int) =
            let value = stages[stage] candidates[index]

            if value > -infinity then
                queue.Enqueue(struct (index, stage), struct (-value, index))

        let rec search () =
            match queue.TryDequeue() with
            | false, _, _ -> None
            | true, struct (index, stage), struct (negated, _) when stage = stages.Length - 1 -> Some(candidates[index], -negated)
            | true, struct (index, stage), _ ->
                advance index (stage + 1)
                search ()

        candidates |> Array.iteri (fun index _ -> advance index 0)
        search ()

    /// The least m_Z among the feasible candidates.
    let bestFeasible (alpha: float) (candidates: Candidate[]) : Candidate option =
        candidates |> Array.sortBy (fun candidate -> candidate.Z.Mean) |> Array.tryFind (isFeasible alpha)

    /// The best feasible candidate; failing any, the most reliable of the `shortlist` least violated.
    let incumbent (alpha: float) (shortlist: int) (candidates: Candidate[]) : Candidate =
        bestFeasible alpha candidates
        |> Option.defaultWith (fun () ->
            candidates
            |> Array.sortBy (fun candidate -> candidate.Violation.Value)
            |> Array.truncate shortlist
            |> best [| (fun c -> (Array.last c.Bounds).Value.Reliability); (fun c -> c.Reliability.Value) |]
            |> Option.get
            |> fst)

    /// The highest log EFI = log EI + log P(C ≤ 0); None when EFI is zero everywhere.
    let mostPromising (trajectories: int) (incumbent: float) (candidates: Candidate[]) : (Candidate * float) option =
        // A chance far below one trajectory would be estimated as zero.
        let logEfi (candidate: Candidate) (chance: float) =
            if chance * float trajectories < 0.01 then
                -infinity
            else
                Improvement.logExpected incumbent candidate.Z + log chance

        let bounded (stage: int) (candidate: Candidate) =
            logEfi candidate candidate.Bounds[stage].Value.Chance

        best [| (fun c -> logEfi c 1.0); bounded 0; bounded 1; bounded 2; (fun c -> logEfi c c.Chance.Value) |] candidates
