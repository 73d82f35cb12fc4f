"""Reports, pictures, comparisons and studies for kinkband results."""
