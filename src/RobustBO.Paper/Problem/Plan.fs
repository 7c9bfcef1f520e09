namespace RobustBO.Paper

open System.Collections.Generic
open RobustBO.Numerics

/// What stays fixed for a whole run.
[<NoEquality; NoComparison>]
type Plan =
    {
        Settings: Settings
        /// The M samples of U, as columns.
        Samples: Matrix
        DesignCandidates: float[][]
        /// The design candidates by Point.rounded.
        CandidateKeys: HashSet<int64[]>
        UncertainCandidates: float[][]
        /// Standard normals, one column for each trajectory. Every design uses the same ones.
        Noise: Lazy<Matrix>
    }

module Plan =
    /// Enough for the landmarks of several groups; beyond them, rows are used again.
    let private noiseRows: int = 2048

    /// M is raised until this many samples fail at the boundary, as at the published M = 300 and α = 0.05.
    let private failingSamples: float = 15.0

    let make (settings: Settings) : Plan =
        let random (purpose: string) = Settings.random settings purpose 0
        let samples = max settings.Samples (int (ceil (failingSamples / settings.Alpha - 1e-9)))

        let candidates (purpose: string) (dimension: int) =
            if settings.Search = Search.Candidates then
                LatinHypercube.even (random purpose) (max 1 (settings.Effort.Candidates * dimension)) dimension
            else
                [||]

        let designs = candidates "design candidates" settings.Designs

        { Settings = settings
          Samples = Settings.samples settings "samples" 0 samples
          DesignCandidates = designs
          CandidateKeys = HashSet(Array.map Point.rounded designs, HashIdentity.Structural)
          UncertainCandidates = candidates "uncertain candidates" settings.Uncertain |> Array.map settings.Law
          Noise =
            lazy
                (let noise = random "trajectories"
                 let rows = min noiseRows (samples * (settings.Constraints + 1))
                 Matrix.init rows settings.Trajectories (fun _ _ -> noise.NextNormal())) }

    /// A step's samples of U. One sample for the whole run would misjudge the same fixed candidates at every step, and the best
    /// truly feasible one might never be tried, so they are drawn anew. In one dimension any sample is nearly a grid already.
    let samplesAt (plan: Plan) (step: int) : Matrix =
        let settings = plan.Settings

        if settings.Search = Search.Candidates && settings.Uncertain > 1 then
            Settings.samples settings "samples" step plan.Samples.Columns
        else
            plan.Samples
