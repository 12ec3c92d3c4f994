"""What every reader shares: options, warnings, text, numbers, words, degrees and costs."""
