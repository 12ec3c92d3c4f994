#pragma once

// The constants of `solver=fast`, fitted by a stochastic search for the least time on generated
// instances. They affect speed alone, never validity. Weights are in typical edges.
namespace hk::tuning {

// The root's ascent on the sparse core.
inline constexpr int kNearest = 6;
inline constexpr int kCandidates = 5;  // of least marginal cost, for each city
inline constexpr int kCorePasses = 8;
inline constexpr int kCoreSteps = 16;
inline constexpr double kCoreStride = 8.2;
inline constexpr double kCoreEnding = 0.12;
inline constexpr double kCoreStrideDecay = 0.53;  // from pass to pass
inline constexpr double kCoreSettled = 0.01;      // a pass's rise, for each city
inline constexpr double kFirstHeaviestCluster = 35;
inline constexpr double kCoreHeaviestCluster = 6.7;

// Rounds of ascent and separation. Steps and windows are for 100 cities, and grow by these powers.
inline constexpr double kStepsPower = 0.49;
inline constexpr double kWindowPower = 0.41;
inline constexpr double kRootSteps = 27;
inline constexpr double kRootStride = 13;
inline constexpr double kRootEnding = 0.16;
inline constexpr double kRootWindow = 2.4;  // rounds over which the rise is judged
inline constexpr double kRootStall = 0.05;  // as a share of the gap
inline constexpr double kRootGapFloor = 0.22;
inline constexpr double kNodeSteps = 54;
inline constexpr double kNodeStride = 6;
inline constexpr double kNodeEnding = 0.13;
inline constexpr int kLeastNodeRounds = 2;
inline constexpr double kNodeStall = 0.2;

// The momentum ascent.
inline constexpr double kOvershoot = 0.087;  // past the threshold
inline constexpr double kMostRisePerCity = 0.011;
inline constexpr double kStepSizePower = 0.086;
inline constexpr double kFirstSlopeShare = 0.15;
inline constexpr double kCitySlopeShare = 0.7;  // of the newest slope in the mean
inline constexpr double kCutSlopeShare = 0.21;
inline constexpr double kPointRecency = 5;
inline constexpr double kFlowRecency = 0.84;
inline constexpr int kCutPeriod = 3;  // steps between moves of the cuts
inline constexpr double kCutStep = 0.93;
inline constexpr double kCutSizePower = 0.42;
inline constexpr double kFirstEnergy = 0.15;  // a cut's mean squared slope, which damps its steps
inline constexpr double kEnergyShare = 0.46;
inline constexpr double kEnergyDamping = 0.91;

// A node's pace rises after a successful ascent, falls after a vain one, and else returns to 1.
inline constexpr double kSuccess = 0.32;
inline constexpr double kPaceUp = 0.9;
inline constexpr double kPaceDown = 0.33;
inline constexpr double kPaceReturn = 0.28;
inline constexpr double kLeastPace = 0.25;

// Cluster steps.
inline constexpr double kLeastSeparation = 0.13;
inline constexpr double kClusterWeight = 0.96;
inline constexpr double kHeaviestCluster = 2.1;
inline constexpr double kClusterSpeedUp = 0.17;
inline constexpr double kClusterSlowDown = 1.4;

// Filtering.
inline constexpr int kSpareEdges = 2;  // in the working set, for each city
inline constexpr double kForcingDensity =
    6.6;  // live edges a city, above which the rule is not worth its time
inline constexpr double kDominanceDensity = 29;
inline constexpr double kCompactShare = 0.6;

// Separation.
inline constexpr double kLeastFlow = 0.011;
inline constexpr double kMostSetSlack = 0.49;
inline constexpr double kSetSizeBias = 0.0058;
inline constexpr double kSetNoise = 0.045;
inline constexpr double kMostDominoSlack = 0.59;
inline constexpr double kColumnNoise = 0.023;
inline constexpr double kDominoBias = 0.025;
inline constexpr double kDominoSizeBias = 0.002;
inline constexpr double kLeastViolation = 0.2;       // on the support
inline constexpr double kLeastFullViolation = 0.14;  // on the whole flow
inline constexpr double kBulkPower = 0.28;
inline constexpr double kCutsPerCity = 0.03;  // in one round
inline constexpr int kOffersPerCut = 5;
inline constexpr double kLeastPromise = 0.22;  // as a share of the round's first cut

// Branching: the score of a fractional edge, then the trials.
inline constexpr double kDoubtPower = 0.73;
inline constexpr double kLengthFloor = 0.39;
inline constexpr double kLengthPower = 0.77;
inline constexpr double kFlowPower = 0.13;
inline constexpr double kScorePowerOnceTried = 0.42;
inline constexpr double kUntriedFactor = 0.51;
inline constexpr int kTrialSteps = 35;
inline constexpr double kTrialStride = 5.7;
inline constexpr double kTrialEnding = 0.15;
inline constexpr double kGainFloor = 0.011;  // as a share of the gap
inline constexpr double kLeastTrials = 1.8;
inline constexpr double kTrialsPerLevel = 0.78;
inline constexpr double kMostTrials = 7.5;

// Local search. Kicks are counted for each city in question.
inline constexpr double kFirstKicks = 0.17;
inline constexpr double kFollowKicks = 0.14;
inline constexpr double kMergeKicks = 0.14;
inline constexpr int kFollowCandidates = 5;
inline constexpr double kFollowNoise = 0.46;
inline constexpr double kGraceWork =
    15000;  // for each city, before the share of local search starts to fall
inline constexpr double kLeastPrimalShare = 0.04;
inline constexpr int kDeepestChain = 2;
inline constexpr int kLongestKickWalk = 7;

// With a policy.
inline constexpr double kStartingPrice = 0.09;  // as a share of the predicted one
inline constexpr double kTypicalPrice = 0.055;
inline constexpr double kPriceStepPower = 0.29;
inline constexpr double kMeritPower = 0.3;
inline constexpr double kLearnedOverlap = 0.38;
inline constexpr int kShortlist = 16;  // branching edges that the policy ranks
inline constexpr double kLearnedTrialShare = 0.7;

// With a rollout.
inline constexpr double kRandomCutShare = 0.25;
inline constexpr int kAscentsUntilOutcome = 2;

}  // namespace hk::tuning
