require_relative "boot"
require "rails"
require "active_record/railtie"
require "action_controller/railtie"
require "rails/test_unit/railtie"

if Gem.loaded_specs.key?("dotenv")
  require "dotenv"
  Dotenv.load(".env.#{Rails.env}", ".env")
end

module Notes
  class Application < Rails::Application
    config.load_defaults 6.1
    config.api_only = true
    config.eager_load = false
    config.consider_all_requests_local = true
  end
end
