! Options, filters, particles and the Gaussian tools.

abstract interface
    subroutine motes_vector_function(user, input, output) bind(c)
        import
        type(c_ptr), value :: user
        real(c_double), intent(in) :: input(*)
        real(c_double), intent(out) :: output(*)
    end subroutine
end interface

interface
    integer(c_int) function motes_options_defaults(options, size) bind(c)
        import
        type(motes_options), intent(out) :: options
        integer(c_size_t), value :: size
    end function

    integer(c_int) function motes_filter_create(model, options, out) bind(c)
        import
        type(c_ptr), value :: model
        type(motes_options), intent(in), optional :: options
        type(c_ptr), intent(out) :: out
    end function

    subroutine motes_filter_destroy(filter) bind(c)
        import
        type(c_ptr), value :: filter
    end subroutine

    integer(c_int) function motes_filter_predict(filter, control) bind(c)
        import
        type(c_ptr), value :: filter
        real(c_double), intent(in), optional :: control(*)
    end function

    integer(c_int) function motes_filter_update(filter, observation) bind(c)
        import
        type(c_ptr), value :: filter
        real(c_double), intent(in), optional :: observation(*)
    end function

    integer(c_int) function motes_filter_step(filter, control, observation) bind(c)
        import
        type(c_ptr), value :: filter
        real(c_double), intent(in), optional :: control(*), observation(*)
    end function

    integer(c_int) function motes_filter_reset(filter) bind(c)
        import
        type(c_ptr), value :: filter
    end function

    integer(c_int) function motes_filter_reset_seed(filter, seed) bind(c)
        import
        type(c_ptr), value :: filter
        integer(c_int64_t), value :: seed
    end function

    integer(c_int) function motes_filter_reset_gaussian(filter, mean, covariance) bind(c)
        import
        type(c_ptr), value :: filter
        real(c_double), intent(in) :: mean(*)
        real(c_double), intent(in), optional :: covariance(*)
    end function

    integer(c_int) function motes_filter_reset_box(filter, lower, upper) bind(c)
        import
        type(c_ptr), value :: filter
        real(c_double), intent(in) :: lower(*), upper(*)
    end function

    integer(c_int) function motes_filter_reset_ring(filter, landmark, sighting, variances) bind(c)
        import
        type(c_ptr), value :: filter
        real(c_double), intent(in) :: landmark(*), sighting(*), variances(*)
    end function

    integer(c_int) function motes_filter_reset_probabilities(filter, probabilities, count) bind(c)
        import
        type(c_ptr), value :: filter
        real(c_double), intent(in) :: probabilities(*)
        integer(c_size_t), value :: count
    end function

    integer(c_int) function motes_filter_estimate(filter, mean, covariance) bind(c)
        import
        type(c_ptr), value :: filter
        real(c_double), intent(out), optional :: mean(*), covariance(*)
    end function

    integer(c_int) function motes_filter_probabilities(filter, probabilities, count) bind(c)
        import
        type(c_ptr), value :: filter
        real(c_double), intent(out) :: probabilities(*)
        integer(c_size_t), value :: count
    end function

    integer(c_int) function motes_filter_innovation(filter, innovation, covariance) bind(c)
        import
        type(c_ptr), value :: filter
        real(c_double), intent(out), optional :: innovation(*), covariance(*)
    end function

    integer(c_int) function motes_filter_diagnostics(filter, diagnostics) bind(c)
        import
        type(c_ptr), value :: filter
        type(motes_diagnostics), intent(inout) :: diagnostics
    end function

    integer(c_int) function motes_filter_get_particles(filter, first, count, states, log_weights) &
            bind(c)
        import
        type(c_ptr), value :: filter
        integer(c_size_t), value :: first, count
        real(c_double), intent(out), optional :: states(*), log_weights(*)
    end function

    integer(c_int) function motes_filter_set_particles(filter, count, states, log_weights) bind(c)
        import
        type(c_ptr), value :: filter
        integer(c_size_t), value :: count
        real(c_double), intent(in) :: states(*)
        real(c_double), intent(in), optional :: log_weights(*)
    end function

    integer(c_int) function motes_filter_sample(filter, count, states) bind(c)
        import
        type(c_ptr), value :: filter
        integer(c_size_t), value :: count
        real(c_double), intent(out) :: states(*)
    end function

    integer(c_int) function motes_filter_heaviest(filter, state) bind(c)
        import
        type(c_ptr), value :: filter
        real(c_double), intent(out) :: state(*)
    end function

    integer(c_int) function motes_filter_hash(filter, hash) bind(c)
        import
        type(c_ptr), value :: filter
        integer(c_int64_t), intent(out) :: hash
    end function

    integer(c_int) function motes_filter_modes(filter, modes, capacity, count) bind(c)
        import
        type(c_ptr), value :: filter
        type(motes_mode), intent(inout) :: modes(*)
        integer(c_size_t), value :: capacity
        integer(c_size_t), intent(out) :: count
    end function

    integer(c_int) function motes_filter_resample(filter, count, injected) bind(c)
        import
        type(c_ptr), value :: filter
        integer(c_size_t), value :: count, injected
    end function

    integer(c_int) function motes_filter_view(filter, view) bind(c)
        import
        type(c_ptr), value :: filter
        type(motes_particle_view), intent(inout) :: view
    end function

    integer(c_int) function motes_filter_weigh(filter, log_likelihoods) bind(c)
        import
        type(c_ptr), value :: filter, log_likelihoods
    end function

    integer(c_int) function motes_resample(options, weights, count, ancestors, draws) bind(c)
        import
        type(motes_options), intent(in), optional :: options
        real(c_double), intent(in) :: weights(*)
        integer(c_size_t), value :: count
        integer(c_int32_t), intent(out) :: ancestors(*)
        integer(c_size_t), value :: draws
    end function

    integer(c_int) function motes_steady_state(model, gain, covariance) bind(c)
        import
        type(c_ptr), value :: model
        real(c_double), intent(out), optional :: gain(*), covariance(*)
    end function

    integer(c_int) function motes_unscented_transform(options, function, user, inputs, mean, &
            covariance, outputs, output_mean, output_covariance) bind(c)
        import
        type(motes_options), intent(in), optional :: options
        procedure(motes_vector_function) :: function
        type(c_ptr), value :: user
        integer(c_size_t), value :: inputs
        real(c_double), intent(in) :: mean(*), covariance(*)
        integer(c_size_t), value :: outputs
        real(c_double), intent(out) :: output_mean(*), output_covariance(*)
    end function
end interface
